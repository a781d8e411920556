"""Pairs meet once, in an unobserved order, and link myopically (Christakis, Fowler, Imbens and Kalyanaraman 2010).

Numbers of equations, sections and tables in this folder are those of that paper, cemmap working paper CWP16/10. The
model is in `choice`, `meetings` and `likelihood`, and a fit starts in `estimate`.
"""
