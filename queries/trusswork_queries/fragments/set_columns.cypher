FOREACH (j IN range(0, size($batch.names) - 1) | SET %1[$batch.names[j]] = $batch.columns[j][i])
