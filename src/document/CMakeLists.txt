cavum_module(document QT USES workflows PUBLIC Qt6::Gui) # Gui for QUndoStack
