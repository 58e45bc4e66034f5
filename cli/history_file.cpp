#include "history_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <tuple>

#include "support/files.hpp"

namespace menagerie::cli {

std::filesystem::path userFolder(const char* variable, const char* usual) {
    const char* const chosen = std::getenv(variable);
    if (chosen != nullptr && chosen[0] == '/') return std::filesystem::path(chosen) / "menagerie";
    const char* const home = std::getenv("HOME");
    return home != nullptr && home[0] != 0 ? std::filesystem::path(home) / usual / "menagerie" : "";
}

HistoryFile::HistoryFile() : folder_(userFolder("XDG_STATE_HOME", ".local/state")) {}

std::vector<std::string> HistoryFile::load() const {
    const FileContents contents = folder_.empty() ? "" : readFile(folder_ / "history");
    const auto* const text = std::get_if<std::string>(&contents);
    std::vector<std::string> lines;
    for (std::size_t start = 0, end = 0; text != nullptr && (end = text->find('\n', start)) != std::string::npos;
         start = end + 1)
        lines.push_back(text->substr(start, end - start));

    const bool isLong = lines.size() > 2 * kLinesKept;
    if (lines.size() > kLinesKept) lines.erase(lines.begin(), lines.end() - kLinesKept);
    if (isLong) {
        std::string kept;
        for (const std::string& line : lines) kept.append(line) += '\n';
        std::ignore = writeFile(folder_ / "history", kept);
    }
    return lines;
}

void HistoryFile::append(const std::string& line) const {
    if (folder_.empty()) return;
    std::error_code ignored;
    std::filesystem::create_directories(folder_, ignored);
    const int file =
        ::open((folder_ / "history").c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0) return;
    std::ignore = writeAll(file, line + '\n');
    ::close(file);
}

}  // namespace menagerie::cli
