folder: graphs
problems: [vertex-cover, coloring]
# A time limit for each solve. With none, the work is fixed and every machine gets the same results.
seconds: null
# Flags of `nearopt solve`, by the name of a graph's file.
options: {}
