"""What the metal does between slot and pin. It knows nothing of letters or G-code."""

from .model import Model, fitted

__all__ = ["Model", "fitted"]
