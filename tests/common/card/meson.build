common_tests += files()
