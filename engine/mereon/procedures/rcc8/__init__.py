"""Networks of RCC8 relations on their own."""
