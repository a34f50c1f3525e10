"""Everything that a job writes besides its G-code. These draw and write; letters/ and forming/ decide."""
