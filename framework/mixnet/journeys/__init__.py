"""What a service offers a traveller: the one search, and the rules that every journey keeps."""
