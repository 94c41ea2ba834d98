def closed_form(node, algebra):
    return None
