"""Model and hierarchy to findings: format rules, the verifier and linkage."""
