"""What turns chapters into executed notebooks, pages, the site, handouts and the PDF."""
