"""From what users pass, arrays, objects and files, to checked factors."""
