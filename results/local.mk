EXTRA_DIST += results
