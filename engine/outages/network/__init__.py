"""One model of the network, which takes each part by its shape. The rules are in docs/network.md."""
