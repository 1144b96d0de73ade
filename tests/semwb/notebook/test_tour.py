import os


def test_the_tour_is_stored_without_outputs_and_runs(root, needs, monkeypatch, tmp_path):
    needs("Jupyter", modules=["ipykernel", "nbclient", "nbformat"])
    import nbclient
    import nbformat

    tour = nbformat.read(root / "examples/tour.ipynb", as_version=4)
    cells = [cell for cell in tour.cells if cell.cell_type == "code"]
    assert [cell for cell in cells if cell.outputs or cell.execution_count] == []

    monkeypatch.setenv("PYTHONPATH", str(root), prepend=os.pathsep)
    # A kernel of the user's that is also called python3 might belong to another environment.
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    nbclient.execute(tour, cwd=str(tmp_path))

    outputs = [output for cell in cells for output in cell.outputs]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    drawn = [output.data["text/html"] for output in outputs if "data" in output]
    expected = ["5 rules", "42", "a program of epl", "JFALSE", "agree", "DIFFER", "<iframe"]
    assert [word in html for word, html in zip(expected, drawn, strict=True)] == [True] * 7
