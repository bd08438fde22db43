"""The parts of the text of `javap -v -p`, which `javap.py` puts together."""
