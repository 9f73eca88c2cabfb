"""From a file that SAP or Maximo exported to a `Listing`. Nothing here touches the database."""
