#pragma once

#include <menagerie/yazoo.h>

#include <string>
#include <utility>

#include "support/diagnostic.hpp"

namespace menagerie::embedding {

/// A `YazooError` and the strings that it points at.
class ErrorRecord {
public:
    ErrorRecord() = default;
    ErrorRecord(const ErrorRecord&) = delete;
    ErrorRecord& operator=(const ErrorRecord&) = delete;

    void set(YazooStatus status, Diagnostic diagnostic) noexcept {
        diagnostic_ = std::move(diagnostic);
        try {
            report_ = render(diagnostic_, false);
        } catch (const std::bad_alloc&) {
            report_.clear();
        }
        const Location& place = diagnostic_.location;
        view_ = {status,
                 diagnostic_.code.value_or(0),
                 diagnostic_.message.c_str(),
                 place.file.c_str(),
                 place.line,
                 place.column,
                 report_.c_str()};
    }

    [[nodiscard]] const YazooError& view() const { return view_; }
    [[nodiscard]] const Diagnostic& diagnostic() const { return diagnostic_; }

private:
    Diagnostic diagnostic_;
    std::string report_;
    YazooError view_{YAZOO_OK, 0, "", "", 0, 0, ""};
};

}  // namespace menagerie::embedding
