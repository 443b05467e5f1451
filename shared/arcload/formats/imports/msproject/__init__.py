"""MS Project's XML format, after its schema mspdi_pj12.xsd."""
