<!-- Empty, so that nothing listens on OpenFlow's old port, 6633. -->
