folder: graphs
problems: [vertex-cover, coloring]
seconds: 1
