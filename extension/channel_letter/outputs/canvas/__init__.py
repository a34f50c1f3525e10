"""One canvas for every picture: shapes.py records what is drawn, and svg.py or pdf.py writes it."""
