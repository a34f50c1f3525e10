"""The files of the extension in Inkscape's folder: putting them there, and keeping the dialogs up to date."""
