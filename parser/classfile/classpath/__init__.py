"""Where class bytes come from (folders, archives, a JDK), and the hierarchy they form."""
