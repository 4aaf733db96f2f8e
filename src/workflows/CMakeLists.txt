cavum_module(workflows USES core ${method_modules} formats storage
  PRIVATE Qt6::Core nlohmann_json::nlohmann_json) # Qt for dates and the user's folders
