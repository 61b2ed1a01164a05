"""One model of the network, which takes each part by its shape. The rules are in docs/methods/network-faults.md."""
