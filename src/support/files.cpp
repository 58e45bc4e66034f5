#include "support/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <optional>
#include <tuple>
#include <utility>

namespace menagerie {
namespace {

using FileStatus = struct stat;

constexpr int kMaxLinks = 40;
constexpr int kMaxTemporaryNames = 1000;
constexpr mode_t kNewFileMode = 0666;  ///< Before the umask.

std::error_code lastError() { return {errno, std::generic_category()}; }

class OpenFile {
public:
    OpenFile(const std::string& path, int flags, mode_t mode = kNewFileMode)
        : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, mode)) {}
    OpenFile(const OpenFile&) = delete;
    OpenFile& operator=(const OpenFile&) = delete;
    ~OpenFile() {
        if (isOpen()) ::close(descriptor_);
    }

    [[nodiscard]] bool isOpen() const { return descriptor_ >= 0; }
    [[nodiscard]] int descriptor() const { return descriptor_; }

    /// Network file systems may report a failed write only on closing.
    [[nodiscard]] std::error_code writeAndClose(std::string_view bytes) {
        if (const auto error = writeAll(descriptor_, bytes)) return error;
        return ::close(std::exchange(descriptor_, -1)) == 0 ? std::error_code{} : lastError();
    }

private:
    int descriptor_;
};

/// After a failed read or write: waits for a non-blocking descriptor, and says whether to try again.
bool awaitReady(int descriptor, short event) {
    pollfd request{descriptor, event, 0};
    return errno == EAGAIN && ::poll(&request, 1, -1) >= 0;
}

/// The folder part of a path, with its last slash.
std::string folderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

/// Where a chain of symbolic links ends, whether or not a file is there.
/// Nothing if it passes through a descriptor, whose owner would never see a replacement.
std::optional<std::string> followLinks(std::string path) {
    std::array<char, PATH_MAX> target{};
    for (int hop = 0; hop < kMaxLinks; ++hop) {
        if (path.starts_with("/proc/") || path.starts_with("/dev/fd/")) break;
        const ssize_t size = ::readlink(path.c_str(), target.data(), target.size());
        if (size <= 0) return path;
        path = (target[0] == '/' ? "" : folderOf(path)) + std::string(target.data(), size);
    }
    return std::nullopt;
}

/// Opening these a second time would write over what they have already been sent.
std::optional<int> standardStreamOf(const FileStatus& file) {
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
        FileStatus stream{};
        if (::fstat(descriptor, &stream) != 0) continue;
        if (stream.st_dev == file.st_dev && stream.st_ino == file.st_ino) return descriptor;
    }
    return std::nullopt;
}

std::error_code writeInPlace(const std::string& path, std::string_view bytes) {
    OpenFile file(path, O_WRONLY | O_TRUNC);
    return file.isOpen() ? file.writeAndClose(bytes) : lastError();
}

std::error_code writeByRenaming(const std::string& path, std::string_view bytes, const FileStatus* old) {
    for (int attempt = 0; attempt < kMaxTemporaryNames; ++attempt) {
        const std::string temporary = fmt::format("{}.menagerie-{}-{}.tmp", folderOf(path), ::getpid(), attempt);
        OpenFile file(temporary, O_WRONLY | O_CREAT | O_EXCL, old ? S_IRUSR | S_IWUSR : kNewFileMode);
        if (!file.isOpen() && errno == EEXIST) continue;
        if (!file.isOpen()) return lastError();
        if (old) {
            // Not every user or file system may do these, and the contents matter more.
            std::ignore = ::fchown(file.descriptor(), old->st_uid, old->st_gid);
            std::ignore = ::fchmod(file.descriptor(), old->st_mode & ACCESSPERMS);
        }
        std::error_code error = file.writeAndClose(bytes);
        if (!error && std::rename(temporary.c_str(), path.c_str()) != 0) error = lastError();
        if (error) ::unlink(temporary.c_str());
        return error;
    }
    return std::make_error_code(std::errc::file_exists);
}

/// The system would silently cut such a name short.
bool holdsZeroByte(const std::string& path) { return path.find('\0') != std::string::npos; }

}  // namespace

FileContents readAll(int descriptor, std::size_t maxBytes) {
    constexpr std::size_t kFirstChunk = 4096;
    const auto tooLarge = std::make_error_code(std::errc::file_too_large);
    FileStatus status{};
    const bool sized = ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    const auto expected = sized ? static_cast<std::size_t>(status.st_size) : 0;
    if (expected > maxBytes) return tooLarge;

    std::string bytes(std::max(expected + 1, kFirstChunk), '\0');
    std::size_t used = 0;
    while (true) {
        if (used == bytes.size()) bytes.resize(std::min(used * 2, maxBytes) + 1);
        const ssize_t count = ::read(descriptor, bytes.data() + used, bytes.size() - used);
        if (count == 0) break;
        if (count < 0 && !awaitReady(descriptor, POLLIN)) return lastError();
        if (count > 0) used += count;
        if (used > maxBytes) return tooLarge;
    }
    bytes.resize(used);
    return bytes;
}

FileContents readFile(const std::string& path, std::size_t maxBytes) {
    if (holdsZeroByte(path)) return std::make_error_code(std::errc::invalid_argument);
    const OpenFile file(path, O_RDONLY);
    if (!file.isOpen()) return lastError();
    return readAll(file.descriptor(), maxBytes);
}

std::error_code writeAll(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR && !awaitReady(descriptor, POLLOUT)) return lastError();
        if (count > 0) bytes.remove_prefix(count);
    }
    return {};
}

std::error_code writeFile(const std::string& path, std::string_view bytes) {
    if (holdsZeroByte(path)) return std::make_error_code(std::errc::invalid_argument);
    const std::optional<std::string> target = followLinks(path);
    FileStatus old{};
    if (::stat(path.c_str(), &old) != 0) {
        return errno == ENOENT && target ? writeByRenaming(*target, bytes, nullptr) : lastError();
    }
    if (const auto stream = standardStreamOf(old)) return writeAll(*stream, bytes);
    if (!target || !S_ISREG(old.st_mode)) return writeInPlace(path, bytes);
    // Renaming asks only the folder for permission, and would replace a read-only file.
    if (::access(path.c_str(), W_OK) != 0) return lastError();

    const std::error_code error = writeByRenaming(*target, bytes, &old);
    const bool cannotRename = error == std::errc::permission_denied || error == std::errc::operation_not_permitted ||
                              error == std::errc::device_or_resource_busy;
    return cannotRename ? writeInPlace(path, bytes) : error;
}

}  // namespace menagerie
