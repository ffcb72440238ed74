"""Likelihoods: observations and predictions in, a negative log-likelihood out.

All of them follow the same rules:

- Every constant is kept, so values can be compared between distributions.
- Arguments broadcast. The last axis runs over the observations and is summed.
- An observation that is NaN is missing, and adds nothing.
- An impossible prediction or parameter gives ``inf``, never NaN.
- An impossible observation raises ValueError.
"""
