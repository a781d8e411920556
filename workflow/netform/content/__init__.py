"""Tables, figures and quoted numbers as plain content, apart from any model and any file format."""
