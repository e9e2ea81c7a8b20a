"""The public classes: `Graph`, in memory or stored, and `Database`."""
