#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "support/stop_signal.hpp"
#include "yazoo/prompt/session.hpp"

namespace menagerie::cli {

/// Reads lines from the terminal, with editing, history and completion.
class LineEditor {
public:
    using Completer = std::function<yazoo::Completion(std::string_view beforeCursor)>;

    /// libedit is loaded here and not at start-up, which it would slow for every script. Null if it is not installed.
    [[nodiscard]] static std::unique_ptr<LineEditor> open(const StopSignal& stop, Completer completer);
    virtual ~LineEditor() = default;

    /// The line without its end. Nothing at the end of input, or once `stop` is raised.
    [[nodiscard]] virtual std::optional<std::string> read(const std::string& prompt) = 0;
};

}  // namespace menagerie::cli
