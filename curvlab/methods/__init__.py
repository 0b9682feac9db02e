"""Step rules, the two schemes, and the flow that they follow."""
