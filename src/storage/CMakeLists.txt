cavum_module(storage USES core PRIVATE SQLite::SQLite3 PkgConfig::zstd nlohmann_json::nlohmann_json)
