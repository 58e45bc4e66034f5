#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "beast/image.hpp"
#include "beast/toolchain.hpp"
#include "support/allowance.hpp"
#include "support/source_text.hpp"

namespace menagerie::beast {

/// A user's `.basm` or `.beast` file, ready to run and to be pointed at in messages.
class LoadedFile {
public:
    /// Nothing if the source has errors, which the host is told.
    [[nodiscard]] static std::optional<LoadedFile> open(ProgramFile file, Host& host, Allowance allowance = {});

    /// Puts the options over the directives. Returns false if one makes no sense, which the host is told.
    [[nodiscard]] bool apply(const Options& options, Host& host);

    [[nodiscard]] const Image& image() const { return image_; }
    [[nodiscard]] Location locate(std::int32_t address) const;
    /// The file and its line or the address, without the rest of a location.
    [[nodiscard]] std::string placeOf(std::int32_t address) const;

private:
    LoadedFile(SourceText source, Image image) : source_(std::move(source)), image_(std::move(image)) {}

    /// Each returns what is wrong with the option, or nothing.
    [[nodiscard]] std::string addInput(std::string_view assignment);
    [[nodiscard]] std::string addPort(std::string_view variable, Behavior behavior, std::vector<std::int32_t> values);

    SourceText source_;  ///< For bytecode, only a name.
    Image image_;
};

}  // namespace menagerie::beast
