"""Does SAP or Maximo agree with our dates?"""
