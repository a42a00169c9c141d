//! Node-to-node connections over TCP.
