// Words of ours in the reader's language. Values go where the template names them, as in services/language.py.
window.tr = (template, values = {}) => template.replace(/\{(\w+)\}/g, (_, name) => values[name]);
