"""Working beside SAP or Maximo: comparing their lists with the dates in force, and writing ours for them."""
