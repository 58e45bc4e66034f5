#pragma once

#include <string>

namespace menagerie::exporter {

/// Why a program cannot be had in another form.
struct Refusal {
    std::string message;
};

}  // namespace menagerie::exporter
