elementId(%1)
