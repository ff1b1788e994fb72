"""From a file of any format to channels in µV, with the file's marks and events."""
