from django.db import migrations


def forward(apps, editor):
    editor.execute("select 'at:migration'")


class Migration(migrations.Migration):
    dependencies = [("shop", "0001_initial")]
    operations = [migrations.RunPython(forward)]
