#include "exporter/export.hpp"

#include "exporter/printer.hpp"
#include "exporter/recover.hpp"

namespace menagerie::exporter {

std::variant<std::string, Refusal> exportSource(const beast::Image& image, Language language, std::string_view origin) {
    const auto recovered = recoverProgram(image, Purpose::Export);
    if (const auto* refusal = std::get_if<Refusal>(&recovered)) return *refusal;
    return (language == Language::C ? printC : printYazoo)(std::get<Program>(recovered), origin);
}

}  // namespace menagerie::exporter
