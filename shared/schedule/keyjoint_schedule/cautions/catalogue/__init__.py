"""Every caution's code and wording, in a file for each area. The package above says how to add one."""
