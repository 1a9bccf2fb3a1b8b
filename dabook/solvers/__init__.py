"""The code that talks to SCIP and HiGHS, and the exact kernels."""
