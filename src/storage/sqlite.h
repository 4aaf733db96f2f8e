#pragma once

#include <sqlite3.h>

#include <filesystem>
#include <memory>
#include <span>
#include <string>

// Ownership and errors for SQLite. Failures throw InputError in a user's words.
namespace cavum {

class Statement {
 public:
  Statement(sqlite3* database, const std::string& sql);

  /// Binds the next parameter. Text and bytes must outlive the statement's steps.
  void bind(std::int64_t value);
  void bind(const std::string& text);
  void bind(std::span<const std::uint8_t> bytes);

  /// True while there is a row.
  bool step();
  std::int64_t integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }
  std::string_view bytes(int column) const;

 private:
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_{nullptr, sqlite3_finalize};
  int bound_ = 0;
};

class Database {
 public:
  /// The file must exist. It is opened for writing if it can be, since a reader may have to roll back the
  /// half-made change of a program that was killed.
  explicit Database(const std::filesystem::path& path);

  void run_script(const std::string& sql);

  template <class... Values>
  Statement query(const std::string& sql, const Values&... values) {
    Statement statement(database_.get(), sql);
    (statement.bind(values), ...);
    return statement;
  }
  template <class... Values>
  void run(const std::string& sql, const Values&... values) {
    query(sql, values...).step();
  }
  std::int64_t integer(const std::string& sql);

  /// All of `work` or none of it.
  template <class Work>
  void transaction(Work work) {
    run_script("BEGIN");
    try {
      work();
      run_script("COMMIT");
    } catch (...) {
      sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
      throw;
    }
  }

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
};

}  // namespace cavum
