"""The methods of arXiv:2312.14615, each in a file to be read with the paper beside it."""
