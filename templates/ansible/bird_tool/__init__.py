"""The source of mtrgen-bird. src/output/ansible/bird-tool.ts joins it into one file, so import names and never modules."""
