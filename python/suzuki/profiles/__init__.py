"""What a channel is made of: profiles and traces, their catalogue, and the theory."""
