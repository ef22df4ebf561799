#pragma once
#include <cstdlib>
#define TUNE(n, v) (std::getenv(n) ? std::atof(std::getenv(n)) : (v))
