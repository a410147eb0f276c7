element_tests += files()
