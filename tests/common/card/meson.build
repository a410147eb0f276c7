common_tests += files('cadence_test.cpp', 'card_test.cpp')
