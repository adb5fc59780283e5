"""Query answering over DL-Lite(RCC8) by rewriting to SQL, after Özçep and Möller."""
