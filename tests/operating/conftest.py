from small_sign import clean_pieces, program  # noqa: F401
