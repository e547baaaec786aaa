"""The structure of a network: its graph, deficiencies, blocks, conservation laws and consistency."""
