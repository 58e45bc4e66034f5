#include "beast/loaded_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "beast/assembler.hpp"
#include "beast/listing.hpp"
#include "support/assembly_text.hpp"
#include "support/halt.hpp"
#include "support/suggest.hpp"

namespace menagerie::beast {
namespace {

/// Signed or unsigned, as in assembly.
std::optional<std::int32_t> parseWord(std::string_view text) {
    const bool negative = text.starts_with('-');
    const auto natural = assembly::parseNatural(text.substr(negative || text.starts_with('+') ? 1 : 0));
    if (!natural || *natural > (negative ? std::uint64_t{1} << 31 : UINT32_MAX)) return std::nullopt;
    return static_cast<std::int32_t>(negative ? 0 - *natural : *natural);
}

/// `1,2,3`, or `[1 2 3]` as a list is printed.
std::vector<std::string_view> splitValues(std::string_view text) {
    const bool hasBrackets = text.starts_with('[') && text.ends_with(']');
    if (hasBrackets) text = text.substr(1, text.size() - 2);
    std::vector<std::string_view> parts;
    for (std::size_t start = 0; !text.empty() && start <= text.size();) {
        const std::string_view part = text.substr(start, text.find_first_of(hasBrackets ? ", " : ",", start) - start);
        if (!hasBrackets || !part.empty()) parts.push_back(part);
        start += part.size() + 1;
    }
    return parts;
}

}  // namespace

std::optional<LoadedFile> LoadedFile::open(ProgramFile file, Host& host, Allowance allowance) {
    allowance.spend(file.contents.size());
    if (file.form == ProgramForm::Bytecode) {
        return LoadedFile(SourceText(std::move(file.name), {}), {.code = std::move(file.contents)});
    }
    SourceText source(std::move(file.name), std::move(file.contents));
    auto assembled = assemble(source, allowance);
    if (auto* image = std::get_if<Image>(&assembled)) return LoadedFile(std::move(source), std::move(*image));
    for (const Diagnostic& error : std::get<std::vector<Diagnostic>>(assembled)) host.report(error);
    return std::nullopt;
}

bool LoadedFile::apply(const Options& options, Host& host) {
    LimitChoices& limits = image_.limitChoices;
    if (options.memory) limits.memory = options.memory;
    if (options.strings) limits.strings = options.strings;
    if (options.stringLength) limits.stringLength = options.stringLength;

    bool usable = true;
    const auto judge = [&](std::string_view option, std::string_view value, const std::string& problem) {
        if (problem.empty()) return;
        host.report(diagnose(Severity::Error, {}, fmt::format("{}={}: {}", option, value, problem)));
        usable = false;
    };
    for (const std::string& input : options.inputs) judge("--input", input, addInput(input));
    for (const std::string& output : options.outputs) judge("--output", output, addPort(output, Behavior::Output, {}));
    return usable;
}

std::string LoadedFile::addInput(std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) return "write a variable, '=' and a value, as in --input=0=42";
    std::vector<std::int32_t> values;
    for (const std::string_view text : splitValues(assignment.substr(equals + 1))) {
        const auto value = parseWord(text);
        if (!value) return fmt::format("'{}' is not a whole number of 32 bits", text);
        values.push_back(*value);
    }
    return addPort(assignment.substr(0, equals), Behavior::Input, std::move(values));
}

std::string LoadedFile::addPort(std::string_view variable, Behavior behavior, std::vector<std::int32_t> values) {
    Port port{.behavior = behavior, .name = {}, .span = {}, .values = std::move(values)};
    std::int32_t room = 1;
    if (const auto index = parseWord(variable)) {
        port.span.first = *index;
    } else {
        const auto nameOf = [](const auto& entry) { return std::string_view(entry.second.name); };
        const auto found = std::ranges::find(image_.names, variable, nameOf);
        if (found == image_.names.end()) {
            Suggester suggester(variable);
            for (const auto& entry : image_.names) suggester.consider(nameOf(entry));
            return fmt::format("'{}' is neither an index nor a name in the program{}{}", variable,
                               suggester.best() ? "; " : "", suggester.hint());
        }
        port.name = variable;
        port.span = found->second.span;
        port.isList = found->second.isList;
        room = found->second.room();
        std::erase_if(image_.ports, [&](const Port& other) { return other.name == variable; });
    }
    if (std::ssize(port.values) > room) return fmt::format("there is room for {} of these values", room);
    if (behavior == Behavior::Input && port.values.empty() && !port.isList) return "only a list may have no value";
    image_.ports.push_back(std::move(port));
    return {};
}

Location LoadedFile::locate(std::int32_t address) const {
    if (const auto after = image_.statements.upper_bound(address); after != image_.statements.begin()) {
        return source_.locate(std::prev(after)->second);
    }
    Location location;
    location.file = source_.name();
    location.within = fmt::format("address {}", address);
    if (Instruction instruction; contains(image_.code, address) && !decode(image_.code, address, instruction)) {
        location.lineText = format(instruction, image_);
    }
    return location;
}

std::string LoadedFile::placeOf(std::int32_t address) const { return describeLine(locate(address)); }

}  // namespace menagerie::beast
