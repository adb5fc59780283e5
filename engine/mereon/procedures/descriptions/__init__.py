"""The algebra of description bases, after Pound, Toman, Weddell and Wu."""
