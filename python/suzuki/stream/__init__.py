"""Channel and its settings: joins a source of gains to the kernel."""
