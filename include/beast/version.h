#pragma once

// The version of the BEAST API that these headers implement.
#define BEAST_VERSION_MAJOR 0
#define BEAST_VERSION_MINOR 1
#define BEAST_VERSION_PATCH 2
#define BEAST_PROJECT "0.1.2"
#define BEAST_PROJECT_BUILD_TIME ""
