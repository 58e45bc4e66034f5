#pragma once

// Declares the global gmtime_r and localtime_r, which POSIX systems have.
#include <ctime>
