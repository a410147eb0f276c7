executable('bench-memory', 'memory.cpp')
