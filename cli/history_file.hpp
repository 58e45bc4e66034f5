#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace menagerie::cli {

/// Menagerie's folder below the one that an XDG variable names, or else below `usual` in the home folder.
/// Empty if there is neither.
[[nodiscard]] std::filesystem::path userFolder(const char* variable, const char* usual);

/// The lines typed at earlier prompts. Each is appended as it is entered, so prompts that are open together all keep
/// theirs. The prompt works without it, so it reports no failure.
class HistoryFile {
public:
    static constexpr std::size_t kLinesKept = 1000;

    HistoryFile();

    /// Oldest first.
    [[nodiscard]] std::vector<std::string> load() const;
    void append(const std::string& line) const;

private:
    std::filesystem::path folder_;
};

}  // namespace menagerie::cli
