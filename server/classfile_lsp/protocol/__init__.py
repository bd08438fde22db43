"""What LSP asks of any server: transport, URIs, positions, legends and progress."""
