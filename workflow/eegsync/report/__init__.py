"""What covers all papers: the claims, QC, provenance and the report."""
